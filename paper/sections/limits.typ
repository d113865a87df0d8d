= Limits <limits>

*Only the random trials are held out.* They come from a seed on which nothing was tuned, but their antennas and faults are of the kinds on which the constants were
chosen. The measured scans, the patch array and all full-wave cases but five wire antennas were used in development. Coverage on other kinds of antenna and range may be lower.

*Little of the evidence is measured.* The measured data are two horns and one receiver, all on planes.
The aperture, the slot array and the pulse receiver are stand-ins without reflections or a real probe. No
real array has been diagnosed, and the simulated radars have no terrain and no multipath.

*The verdict is evidence, not proof.* Starts can agree on a false minimum, and a twin that no start
reaches goes unreported. Without phase, a misplaced surface can leave no trace, and the error bars only
allow for a small one. Magnitudes on one surface, or of two polarisations on parallel planes, do not
in general determine the field, whatever the solver.

*The bars rest on an assumed range.* One scan fits as well on a bent surface as on a true one, and noise can hide a drift.
A range that is worse than assumed, in a way that another antenna would explain, gets bars that are too narrow.

*Currents are not unique.* Only their radiating part is recovered, to a resolution of about half a
wavelength, and a planar scan says little outside its valid angle.

*Diagnosis needs a model.* The coupling is that of thin dipoles over an infinite ground plane, or is learnt
from a known-good unit, whose own errors the findings inherit. Arcs in one
plane resolve columns and not rows, and a linear phase across the columns cannot be told from an error of
boresight.

*The thesis was read without its figures.* Feeds, orientations and some sizes of error had to be assumed.
Each report says which, and some of our differences from the thesis may come from them.

= Conclusion

The thesis's account of sampling, equivalence and ambiguity stands, and its forward experiments
reproduce. Its central proposal, that magnitudes on two surfaces can replace phase, fails for some symmetric antennas, but held on every random
source that we drew and works on two measured horns, at a cost of a few decibels. To rely on it takes four additions: a global search in place of a
single descent, a check for the cases in which the answer is not unique, error bars that allow for the range, and, for arrays, mutual coupling.

In the repository, `cargo experiments` regenerates the experiments' reports, `cargo test --test theorems`
the verdicts, and `paper/build` this paper.

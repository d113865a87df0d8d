#import "../reports.typ": *

= Introduction

A near-field scan says more about an antenna than its pattern. If the field is traced back to
currents on a surface around the antenna, those currents give the field anywhere outside, and show
which part of the antenna has failed. The usual obstacle is phase. Measuring it takes a reference
from the transmitter and a probe placed to a small fraction of a wavelength, and neither is to be had
beside a radar that is turning and in service. A power detector, on the other hand, is cheap.

Díaz Nafría's thesis @thesis treats this problem from end to end. It asks how many samples a radiated
field needs, when magnitudes determine the phase, which iterations find it, and what receiver can take
the readings. It concludes that magnitudes on two surfaces suffice, and shows dead columns of a
secondary surveillance radar (SSR) being found from them.

We implement its methods and its receiver's signal processing, but not its hardware. We turn each claim into a test that can fail (@claims) and repeat the
five experiments (@experiments). We then add a global search for the phase (@recovery), error bars and
corrections of the range (@bars), and a coupled model of arrays (@diagnosis). Numbers such as (2-87)
and §3.3 refer to the thesis. Errors in dB are $20 log_10$ of a relative $L_2$ norm. The results are
read, when the paper is compiled, from reports that the library's repository regenerates.

== Related work

*Currents and samples.* The classical transformations expand the field in plane, cylindrical or spherical
waves @yaghjian @hansen. Fitting equivalent currents @schelkunoff instead frees the scan from those
surfaces. That is done on planes @petre, with Tikhonov's regularisation @colinas, for diagnosis @alvarez,
and at large sizes with multilevel operators @eibert. Bucci and his co-workers showed that a radiated field is
nearly band-limited @bandwidth, has a finite number of degrees of freedom @freedom, and can be sampled
without redundancy @nonredundant. Migliore reviews later schemes @migliore.

*Phase.* Alternating projections come from microscopy and optics @gerchberg @fienup. For antennas, magnitudes on two
surfaces were proposed and analysed before the thesis @two-surfaces @isernia. Later work takes irregular
scans @schnattinger and known differences of phase @knapp. In one dimension, Fourier magnitudes leave many
solutions @ambiguities. In two they almost always leave one, up to a phase, a shift and a conjugate reversal @hayes. For $N$
unknowns, $4N - 4$ generic intensities suffice @conca, but a probe on two surfaces is not generic in that sense.

*Uncertainty.* Ranges state it by Newell's budget of 18 terms @newell. Errors have also been estimated for
arbitrary grids without a reference pattern @qureshi, and single terms such as leakage have corrections of
their own @leakage. Choosing a regulariser by the evidence follows MacKay @mackay, and learning a variance for each
unknown follows Tipping @tipping. Antoni reconstructs sources of sound in the same Bayesian way @antoni.

*Arrays.* Faults are found by transforming the field back to the aperture @lee, or by solving for the few
feeds that have changed @prajosh. Mutual coupling is commonly modelled by an impedance matrix @gupta, and can be
estimated from the data @friedlander.

== What is new

@origins says where each part comes from. The algorithms that we add are the literature's. We make no claim of novelty for the counterexamples, which follow from familiar symmetries. To our knowledge, two
things are new: the test of the thesis claim by claim, and an
equivalent-current solver that both chooses its corrections of the range by their evidence and carries their doubt
into error bars of measured coverage, with phase or without.

#figure(
  results(
    (
      ("Part", "In the thesis", "From the literature", "Added here"),
      ("Forward model", "Point dipoles on a surface (§2.4)", [Equivalent currents @schelkunoff @petre, fast multipoles @coifman @song], "Choice among five operators"),
      ("Sampling", "Three theorems (§2.4.1)", [Bandwidth @bandwidth @freedom, greedy placement @krause], "Conditions; fewest points"),
      ("Uniqueness", "Four corollaries (§3.3.1)", [Flipped zeros @hayes @ambiguities, exceptions @beinert], "Counterexamples"),
      ("With phase", "Least squares (§3.2)", [LSQR @lsqr, learnt priors @mackay @tipping], "Error bars, self-calibration"),
      ("Without phase", "Two local methods (§3.3.2.2)", [Projections @gerchberg, RAAR @luke], "Many starts, rivals, a verdict"),
      ("Arrays", "Uncoupled dipoles (§4.4), a receiver (§5.4)", [Mutual coupling @gupta @friedlander], "Learnt element; feeds with deviations"),
    ),
    labels: 4,
    gap: 3.4pt,
  ),
  caption: [The origin of each part of the library.],
  placement: auto,
) <origins>

#import "../reports.typ": *

= Error bars and self-calibration <bars>

The constants of the model were chosen on other random antennas of the same kinds as here, and on the
measured scans of this section (@limits).

== Error bars

Let $A$ be the linear map from readings to currents that @estimate defines. We draw each cause of error and pass it
through the solver, as one samples a Gaussian posterior by perturbation @papandreou. Noise $n$ gives $A n$.
Truncation gives $(I - A T) x'$, for currents $x'$ from the prior. Two general errors, a smooth gain and a stray field, are
drawn at the size that the misfit shows, and so is what several scans disagree on. The far fields of the draws give the
error in each direction, a budget by cause, and a deviation for each figure of a test report. The 95~% band is
1.73 times the RMS error, as for a complex Gaussian. A factor common to the whole pattern does not count as an error.

We scan #stated("error_bars", "(\d+) antennas") random arrays and clouds of dipoles, once as they are and once with
outliers. Most scans are truncated or have holes, half have jitter, and the solver is not told the noise. Nothing is assumed of the range here or in the next section. The stated error follows
the true one (@stated-true). It is #db("error_bars", "all.excess") above it in the median, and the band holds in
#percent("error_bars", "all.held") of the valid directions (@coverage). Two deviations cover the gain in
#percent("error_bars", "gain.held") of cases, the axial ratio in #percent("error_bars", "axial_ratio.held"), the
phase centre in #percent("error_bars", "phase_centre.held") and the cross-polar level in #percent("error_bars", "cross_polar_level.held"),
but the efficiency in only #percent("error_bars", "efficiency.held"). So the bars are mostly of the right size, and
#percent("error_bars", "all.understated") of runs state an error more than 6~dB too low. Outliers cost
#db("error_bars", "spikes") in the median, and #db("error_bars", "spikes.worst") in the worst run.

#figure(
  results(
    (("Scan", "Stated less true error (dB)", "Runs over 6 dB under (%)", "In the band, valid angle (%)", "In the band, everywhere (%)", "Directivity within 2σ (%)"),)
      + keyed(
        "error_bars",
        (plane: "Plane", cylinder: "Cylinder", sphere: "Sphere", scattered: "Scattered", all: "All"),
        ("excess", "understated", "held", "held_everywhere", "directivity"),
      ),
  ),
  caption: [Coverage of the far field's error bars on random antennas, with phase. The difference of the errors is a median. The last three columns would ideally be 95~%.],
  placement: auto,
) <coverage>

#figure(
  plots("error_bars/errors.svg", "phase_recovery/bars.svg"),
  caption: [The stated and the true error of the far field, one dot for each run; they are equal on the dashed line. Left: with phase.
    Right: from magnitudes, on a range that errs.],
) <stated-true>

== Self-calibration

A fault of the range with a few coefficients $c$ changes the readings by $B c$, to first order. We build $B$ on the
fitted field, so that a correction cannot erase the signal. From $B$ and from the misfit we take away what currents could
imitate, and regress one remainder on the other, with a Gaussian prior on $c$ whose size maximises the evidence @mackay.
A term is corrected only if it beats the general errors by a set Bayes factor, and the currents are then fitted afresh. Its
posterior joins the error bars as draws of $A B thin delta c$. The manual sets these causes against Newell's 18 terms @newell.

We scan the same antennas again, each with a fault of random size (@faults). Leakage and the pose of a second plane are removed almost
wholly, and backlash and drift in large part. Crosstalk is removed in part, a sphere's axes and walls are seldom proven, and bending never. Over all runs the band holds in
#percent("range_errors", "all.held") of the valid directions, but #percent("range_errors", "all.understated") of runs state an
error more than 6~dB too low. A term is reported in #percent("range_errors", "false_alarms") of the scans that have no fault,
and the worst of those loses #db("range_errors", "loss").
On five full-wave wire antennas that were not used in development, a term is reported in #percent("no_harm", "clean.phase.misnamed") of sound scans with phase, and in
#percent("no_harm", "clean.magnitudes.misnamed") of those without.

#let faults = (
  leakage: "Leakage",
  ramp: "Steady drift",
  cycles: "Cyclic drift",
  backlash: "Backlash",
  channels: "Imbalance and crosstalk",
  alignment: "Axes of a sphere",
  pose: "Pose of a second plane",
  standingwave: "Standing wave",
  wall: "A wall",
  bending: "Bending, stated",
  together: "Together",
)
#figure(
  results(
    (("Fault", "Runs", "Found (%)", "Cost, left in (dB)", "Cost, corrected (dB)", "In the band (%)"),)
      + faults.pairs().map(((key, name)) => (
        name,
        stated("range_errors", "\\| " + name + ": (\\d+) "),
        number("range_errors", key + ".found"),
        spread("range_errors", key + ".uncorrected"),
        spread("range_errors", key + ".corrected"),
        number("range_errors", key + ".held"),
      )),
  ),
  caption: [Random faults of the range. The cost is the rise in the far field's error over the same scans without the fault: the median,
    with the 10th and 90th percentiles. The last column is the share of valid directions in the 95~% band. A fault under the noise is not found, and costs little.],
  placement: auto,
) <faults>

== What no scan shows

A cable that flexes gives the field of another antenna, and leaves no misfit. So by default we assume the errors of a typical range, among them a smooth gain of 0.15~dB and 2°, and count them
in every bar without fitting them. The sizes are our judgement. Where the misfit exceeds what such a range would leave, the smooth gain grows with it. On
#stated("assumed_range", "(\d+) antennas and scans") ranges with those errors, drawn by other code than that of the bars, the band holds in #percent("assumed_range", "all.held") of the valid directions. Two deviations cover the
directivity in #percent("assumed_range", "directivity.held") of cases, the side lobes in #percent("assumed_range", "side_lobes.held") and the efficiency in #percent("assumed_range", "efficiency.held"),
but the front-to-back ratio in #percent("assumed_range", "front_to_back_ratio.held") and the axial ratio in #percent("assumed_range", "axial_ratio.held").
Under a cable that flexes by 2°, full-wave antennas err by #db("assumed_range", "cable.error") in the median. Their scans show #db("assumed_range", "cable.shown"), and the stated error is #db("assumed_range", "cable.stated").
The worst case is a stretch of rows that have slipped. The fit may follow some and reject their sound neighbours, and once stated #db("assumed_range", "slip.under") too little.

== Without phase

A fit to magnitudes turns most of a range's error into a wrong phase, and shows little of it as misfit. So here the bars also assume an
offset between the scans. They hold what the magnitudes leave loose, and each rival field that the misfit cannot exclude.
We read #stated("phase_recovery", "(\d+) simulated problems") random arrays on two planes or two spheres, with faults that change the field by
#stated("phase_recovery", "complex field by (.+?) dB")~dB. The stated error lies #db("phase_recovery", "range.excess") above the true one in the
median, and more than 8~dB under it in #percent("phase_recovery", "range.understated") of runs (@stated-true).

== Measured scans

A measurement has no truth to compare with, but it can be checked against itself. Two pairs of a horn's planes that share no plane should give far fields
that differ by what their bars say, with nothing assumed. The stated difference less the one found is #db("measured_bars", "X.excess") in X band and
#db("measured_bars", "Ku.excess") in Ku band, in the median, and within 6~dB in #number("measured_bars", "pairs.within") of
#stated("measured_bars", "Of the (\d+) comparisons") comparisons. For two scans of an ALMA receiver @alma, the band covers the difference from the
magnitudes of a commercial transform in #percent("measured_bars", "alma35.held") and #percent("measured_bars", "alma41.held") of directions.

If we misstate the position of the X-band horn's far plane by a few millimetres, the error on a plane between goes from
#db("measured_bars", "X.stated.none") to #db("measured_bars", "X.moved.none") without corrections. With them it is
#db("measured_bars", "X.stated") before and #db("measured_bars", "X.moved") after. They remove the fault in part.

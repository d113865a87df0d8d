#import "../reports.typ": *

= Phase recovery <recovery>

== A benchmark

The problems are stand-ins for the thesis's five antennas, and eight wire antennas solved by nec2c that were kept out of development, among them
helices. They are read on two planes, cylinders or spheres, with noise at −60 to −40~dB, and none lies on the grid that it is reconstructed on.
Every solver has #stated("benchmark", "Each has (\d+) s on one thread")~s on one thread, restarts until that is spent, and chooses its answer by the misfit. The local methods all get the same starts and
the same orthonormal modes. The score is the error of the far field, against absolute targets and against one limit: our estimate started at the truth.

@methods shows the outcome, and @scatter the cost. What decides is how near to 1 the relaxation of the reflections stays. With that and our modes, RAAR @luke and hybrid input-output @fienup reach the targets
sooner than `auto`, which is built on them. `auto` adds the regularised fit, which doubles its time but brings it to the limit more often.
The intervals of these three overlap. Descents alone mostly end in a false minimum.
Over more draws and with no limit on time, `auto` is within 3~dB of the limit on #percent("benchmark", "all.solved") of the problems that their data determine, and marks
#percent("benchmark", "all.ok") of those `ok`. Of #number("benchmark", "wrong") wrong answers, most of them on scans made poor on purpose, it marks #number("benchmark", "wrong.ok") `ok`.
A run takes #number("benchmark", "time.ratio") times as long as one with phase in the median, and #number("benchmark", "time.ratio.most") times at most.

Magnitudes are the extreme of readings in groups that each share an unknown phase @knapp, and the same solver takes those. On random arrays, with one such phase for
each row of two planes, the median error of the far field is #db("phase_recovery", "groups.rows.error").
With one for each two-channel point it is #db("phase_recovery", "groups.points.error"), and with one for each plane
#db("phase_recovery", "groups.whole.error").

#figure(
  results(report-rows("benchmark", "To −20 dB").map(row => (0, 2, 4, 5, 8).map(column => row.at(column)))),
  caption: [The share in per cent of the problems without phase on which each solver reaches a target, with its 95~% interval, and how many of its answers above −17~dB it trusts.],
  placement: auto,
) <methods>

#figure(
  plots("benchmark/magnitudes-seconds.svg", "measured_phase/bars.svg"),
  caption: [Left: the share of the targets that the leading solvers reach, against time. Right: every result from the
    horns' magnitudes, with the error found on a plane and the error stated for the far field.],
) <scatter>

== Measured lens horns

Boss @horns has published planar scans, with phase, of an X-band and a Ku-band lens horn at five
distances each. We use them at 10.3 and 15.2~GHz, with the distances corrected by 5~% to agree with the
advance of phase between planes. We solve every pair of planes twice with default options, once with phase and once from
magnitudes alone. Both answers predict the complex field on the same unseen planes, with one constant fitted (@horn-errors).
The reference is itself a measurement, with reflections and an uncorrected probe, so these figures include its errors.

Magnitudes are behind phase by #db("measured_phase", "pairs.loss") in the median, and by
#number("measured_phase", "pairs.loss.low") to #db("measured_phase", "pairs.loss.high") from the 10th to the 90th percentile.
With the direction of the beam fitted too, the median is #db("measured_phase", "pairs.untilted"): magnitudes cannot tell a turned beam from a plane that lies to one side.
Of these results and those at other frequencies, the worst that is marked `ok` errs by #db("measured_phase", "worst_ok").
The solver matters more than the phase. On one pair of each horn's planes, `auto` reaches #db("measured", "X.two") and #db("measured", "Ku.two"),
where plain projections between the two planes stall at #db("measured", "X.gerchberg_saxton") and #db("measured", "Ku.gerchberg_saxton")
on the same data and reference.

// The pairs of a horn's planes, each with its errors with phase and from magnitudes.
#let pairs(horn) = (
  lines("measured_phase/numbers.snap")
    .map(line => line.match(regex("^(" + horn + "\\.(\\d+)\\.(\\d+))\\.error = ")))
    .filter(found => found != none)
    .map(found => {
      let (key, near, far) = found.captures
      (near + ", " + far, number("measured_phase", key + ".phase"), number("measured_phase", key + ".error"))
    })
)
#figure(
  grid(
    columns: 2,
    gutter: 1.5em,
    ..("X", "Ku").map(horn => results(((horn + " band: planes (mm)", "With phase", "Magnitudes"),) + pairs(horn))),
  ),
  kind: table,
  caption: [The error in dB of the horns' complex field, from the same two planes with phase and without. It is averaged over the planes between the two, or
    else taken on the nearest other one.],
  placement: auto,
) <horn-errors>

== Full-wave simulations

Scans computed with nec2c, a version of the method-of-moments code NEC @nec, owe nothing to our
forward model. With phase, the far field of a tilted Yagi is recovered to #db("measured", "yagi.sphere") from one
sphere, and that of an array over ground to #db("measured", "array.plane") from one plane.

Magnitudes on two spheres give the Yagi's far field to #db("measured", "yagi.magnitudes"). That figure has twice the scans and a fitted
constant, so it does not compare with the one above. For the array's magnitudes on two planes the verdict
is `ambiguous`, as it must be: the phase of $E_y$ against $E_x$ is not determined.

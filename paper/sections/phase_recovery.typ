#import "../reports.typ": *

= Phase recovery <recovery>

== Random problems

We draw #stated("phase_recovery", "(\d+) simulated problems") arrays with random tapers, steering, feed
errors and dead elements, at #stated("phase_recovery", "noise at (.+?) dB SNR")~dB of signal to noise.
Half are seen on two planes and half on two spheres. None lies on the grid that it is reconstructed on.
A run succeeds if its complex field is within 3~dB of what the same solver reaches when started at the
truth, so that the search is judged and not the noise.

@methods shows the outcome. The comparison is of whole recipes: `auto` has many starts, and each other method one. The best of the local methods do well on planes, where a
smooth guess is near the answer, and hardly ever succeed on spheres. The projections also drift away from the
truth when started there, which flatters their rate of success. The error of `auto` follows the noise
(@scatter). It marks #percent("phase_recovery", "marked_ok") of its runs `ok`, and in
#percent("phase_recovery", "failures_marked_ok") of all runs it marks a failure `ok`. The
worst run marked `ok` errs by #db("phase_recovery", "worst_ok").

Magnitudes are the extreme of readings in groups that each share an unknown phase @knapp, and the same solver takes those. On other arrays, with one such phase for
each row of two planes, the median error of the far field is #db("phase_recovery", "groups.rows.error").
With one for each two-channel point it is #db("phase_recovery", "groups.points.error"), and with one for each plane
#db("phase_recovery", "groups.whole.error").

#figure(
  results(report-rows("phase_recovery", "Success (%)")),
  caption: [Success on those random problems that their data determine, and the median error of the complex field from each method's own
    start and from the truth.],
  placement: auto,
) <methods>

#figure(
  plots("phase_recovery/errors.svg", "measured_phase/bars.svg"),
  caption: [Left: the error of the complex field on every random problem, against the ratio of signal to noise. Right: every result from the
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
Of these results and those at other frequencies, the worst that is marked `ok` errs by #db("measured_phase", "worst_ok").
The solver matters more than the phase. On one pair of each horn's planes, `auto` reaches #db("measured", "X.two") and #db("measured", "Ku.two"),
where plain Gerchberg-Saxton iteration stalls at #db("measured", "X.gerchberg_saxton") and #db("measured", "Ku.gerchberg_saxton")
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

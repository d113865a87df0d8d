#import "../reports.typ": *

= Phase recovery <recovery>

== Random problems

We draw #stated("phase_recovery", "(\d+) simulated problems") arrays with random tapers, steering, feed
errors and dead elements, at #stated("phase_recovery", "noise at (.+?) dB SNR")~dB of signal to noise.
Half are seen on two planes and half on two spheres. None lies on the grid that it is reconstructed on.
A run succeeds if its complex field is within 3~dB of what the same solver reaches when started at the
truth, so that the search is judged and not the noise.

@methods shows the outcome. From one start, the best of the local methods do well on planes, where a
smooth guess is near the answer, and none succeeds on spheres. The projections also drift away from the
truth when started there, which flatters their rate of success. The error of `auto` follows the noise
(@scatter). It marks #percent("phase_recovery", "marked_ok") of its runs `ok`. In
#percent("phase_recovery", "failures_marked_ok") of all runs it marks a failure `ok`, against our
aim of at most #stated("phase_recovery", "`ok` is (\d+) % at most")~%. Those answers are up to
#db("phase_recovery", "worst_ok_excess") less accurate than the data allow. None is an unrelated field: the
worst run marked `ok` errs by #db("phase_recovery", "worst_ok").

#figure(
  results(report-rows("phase_recovery", "Success (%)")),
  caption: [Success on random problems, and the median error of the complex field from each method's own
    start and from the truth.],
  placement: auto,
) <methods>

#figure(
  plots("phase_recovery/errors.svg", "diagnosis/deviations.svg"),
  caption: [Left: the error on every random problem. Right: the real and stated errors of each column's
    level in the diagnosis of random faults (@diagnosis).],
) <scatter>

== A range that errs, and phase in groups

We read the same problems again with errors of the range that change the field by
#stated("phase_recovery", "complex field by (.+?) dB")~dB: a standing wave, a drift of gain, the detector's
slope, a misplaced surface, a wall, or a bent scanner. The first four are fitted where the evidence asks
for them. The error bars hold the doubt in each, what the magnitudes leave loose, and every rival field
that the misfit cannot exclude. They lie #db("phase_recovery", "range.excess") above the true error in the
median, and more than 8~dB under it in #percent("phase_recovery", "range.understated") of runs. Of the
runs that meet the default accuracy by 6~dB, #percent("phase_recovery", "at_20.good_ok") are marked `ok`.

Magnitudes are the extreme of readings in groups that each share an unknown phase. With one such phase for
each row of two planes, the median error of the far field is #db("phase_recovery", "groups.rows.error"),
and with one for each two-channel point #db("phase_recovery", "groups.points.error"), against
#db("phase_recovery", "groups.whole.error") with one for each plane.

== Measured lens horns

Boss @horns has published planar scans, with phase, of an X-band and a Ku-band lens horn at several
distances. We use them at 10.3 and 15.2~GHz, with the distances corrected by 5~% to agree with the
advance of phase between planes. We discard the phase, recover it with default options, and compare the
complex field on a plane that the solver never saw, fitting one constant (@horn-errors, @horn-maps).

Two planes of magnitudes predict that plane as well as one plane with phase: #db("measured", "X.two")
against #db("measured", "X.phase") in X band, and #db("measured", "Ku.two") against
#db("measured", "Ku.phase") in Ku band. Plain Gerchberg-Saxton iteration between the same two planes, from a flat
phase, stalls at #db("measured", "X.gerchberg_saxton") and #db("measured", "Ku.gerchberg_saxton").
Two more planes help the Ku-band horn and not the other. Over every pair of planes, magnitudes are
#db("measured_phase", "pairs.loss") behind the same two planes with phase, in the median. Of those results
and the sweeps', the worst that is marked `ok` errs by #db("measured_phase", "worst_ok"). The reference is itself a measurement, with
reflections and an uncorrected probe, so these figures include its errors.

#figure(
  results(report-rows("measured", "Ku (dB)")),
  caption: [The error of the measured horns' complex field on the held-out plane.],
) <horn-errors>

#figure(
  pad(x: 6%, plot("measured/horns.png")),
  caption: [The error on the held-out plane against the peak of the field there, from the data of Boss
    @horns. Only the left column used measured phase.],
) <horn-maps>

== Full-wave simulations

Scans computed with the method-of-moments program nec2c owe nothing to our
forward model. The far field of a tilted Yagi is recovered to #db("measured", "yagi.sphere") from one
sphere with phase, and to #db("measured", "yagi.magnitudes") from magnitudes on two. That of an array
over ground is recovered to #db("measured", "array.plane") from one plane with phase. From its
magnitudes on two planes, the complex $E_x$ on the upper one is right to #db("measured", "array.magnitudes"). The verdict
is nevertheless `ambiguous`, as it must be: the phase of $E_y$ against $E_x$ is not determined.

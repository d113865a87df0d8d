#import "../reports.typ": *

= The thesis's experiments <experiments>

The thesis has two numerical studies of the forward model and three of the inverse problem. Its
measurements of the aperture and the slot array are not available, so we simulate stand-ins with its
geometry and stated noise. They are not tuned to its results, and only trends can be compared. Noisy results are medians over seeds.

== Icosahedron

Ten dipoles inside an icosahedron are replaced by tangential $bold(J)$ and $bold(M)$ at its twelve
vertices (§2.5.1). The thesis states neither its norm nor the orientation of the solid. Its errors lie
close to our RMS error over the peak component (@forward), and our relative error agrees with a
separate computation in NumPy. The error falls as $chi$ to the power #number("icosahedron", "exponent"),
where the thesis calls the fall exponential.

== Dipole array

An SSR antenna of 33 columns of ten dipoles, before a ground plane, is replaced by magnetic currents
and observed on arcs of 30~m (§2.5.2). The feeds appear only in a figure of the thesis, so we assume
Taylor tapers. With lines of current at the pitch of the columns the horizontal error is
#percent("dipole_array", "horizontal.0.5975.Ey"). It collapses once the step is under half a wavelength, to #percent("dipole_array", "horizontal.1.1.Ey") at $chi = 1.1$, where the thesis has
#stated("dipole_array", "2-38 .*?\\[(\\S+)\\]")~%. Undersampling the arc
spoils the currents, as the thesis says. The relative error of the co-polar currents grows from
#number("dipole_array", "fewer.0.Mx") at the sampling limit to
#number("dipole_array", "fewer.10.Mx") and #number("dipole_array", "fewer.18.Mx") with
10 and 18~% fewer samples.

#figure(
  plot("icosahedron/2-19.svg", width: 55%),
  caption: [The error of the icosahedron's field against the excess bandwidth $chi$, in two norms, with the thesis's values. A straight line on these axes is a power law.],
) <forward>

== Circular aperture

An aperture 17 wavelengths across, with a blocked centre, is scanned on planes at 0.4 and 1.0~m (§4.2).
With phase, extending the far scan under the known support changes the error of its prediction on the
near plane from #db("aperture", "Ex.1.filtered") to #db("aperture", "Ex.1.extended"). The support must
be a cell wider than the antenna, since band-limited currents spill past the rim.

Without phase, the thesis's sequence of results reproduces (@aperture). One plane is fitted almost
perfectly by currents that are wrong, and that depend on the start. A second plane helps a little,
and the support with it helps much more (@currents). Within the angle over which the scan sees the whole antenna, the currents err by
#db("aperture", "4-21.valid") with MPS, #db("aperture", "unfiltered.valid") with MPS but without the thesis's filters, and
#db("aperture", "auto.valid") with `auto`. At wider angles, where the scans say little, `auto` is behind the second. The cross-polar
currents, whose four lobes alternate in sign, are not found from a uniform start.

#figure(
  plot("aperture/4-21.svg"),
  caption: [The aperture from two planes of magnitudes and its support, by MPS: the currents that are found, the fields that they predict, and the convergence.
    The blocked centre shows, though the support does not hold it.],
) <currents>

#let median(cell) = cell.replace(regex(" \(\S+ to \S+\)"), "")
#figure(
  results(report-rows("aperture", "Run").map(row => row.slice(1).map(median))),
  caption: [The aperture without phase: errors in dB of the magnitudes on each plane and of the complex
    currents, the latter also within the valid angle. The thesis's values, on its measured antenna, are in brackets. “From” names the start, and “and” a support: the antenna's disc, or the ring without its blocked centre.],
  placement: auto,
) <aperture>

== Slot array

A square array is measured on two cuts, and the far field serves as the second surface (§4.3). Each
cut is fitted by a line of magnetic dipoles. The thesis compares patterns; the complex far
field is a stricter test (@slots). On the vertical cut Anderson's method passes it. A support makes it
worse here, unlike in the thesis: at $chi = 1$ the dipoles stand for our slots only by currents that run on
past the edge. On the horizontal cut, which crosses two empty columns, no method finds the phase on that grid. At $chi = 1.2$, which the thesis derives and then does not use,
both of its methods do (@pattern).

#figure(
  plot("slot_array/finer-grid.svg"),
  caption: [The slot array's horizontal cut from two moduli, by MPS at $chi = 1.2$. The currents and the pattern follow the true ones.],
) <pattern>

#figure(
  results(
    (("Method", "Horizontal, co", "Vertical, co", "Horizontal, cross", "Vertical, cross"),)
      + (phase: "With phase", one: "One modulus", anderson: "Anderson", mps: "MPS", "fine.anderson": "Anderson, χ = 1.2", "fine.mps": "MPS, χ = 1.2", "fine.auto": "`auto`, χ = 1.2")
        .pairs()
        .map(((key, name)) => (name,) + range(4).map(cut => number("slot_array", str(cut) + "." + key + ".far"))),
  ),
  caption: [The error in dB of the slot array's complex far field, for each cut and polarisation.],
  placement: auto,
) <slots>

== Secondary radar

The dipole array, with dead columns, is read by a logarithmic detector on arcs of 30 and 80~m that lie
20~m below it (§4.4). The readings have ripple, an error of slope and errors of position, and the feeds
drift. The thesis reports one draw of each case, for MPS and MOCA on the array's own dipoles (-C) and
for MPS on magnetic currents (-M). It leaves the taper, the start and the size of some errors unstated, and the outcome hangs on
them. With a 30~dB taper and a start from the nominal feeds, its methods often stall (@ssr): the dead
column shows as a shallow dip, beside false ones at the edges. With a 25~dB taper, or from 33
starts (@assumptions), #box[MPS-C] is right in nearly every draw, as the thesis reports. Both of its remedies
for MPS-M help, most of all arcs at the antenna's height. Our `auto`, described in
@diagnosis, also fits the slope and the boresight, and is right in every draw.

#figure(
  results(report-rows("ssr", "Right").map(row => (0, 1, 2, 3, 4, 6, 7).map(column => row.at(column))), labels: 3),
  caption: [The radar, for each set of dead columns and ripple of the readings. The thesis gives its error in dB and how well the fault showed. Ours, for each assumed taper, are the
    error of the fitted magnitudes, and the draws out of 20 in which exactly the dead columns are under half of nominal.],
  placement: auto,
) <ssr>

#figure(
  results(report-rows("ssr", "Assumption")),
  caption: [MPS-C on the 30~dB taper, with one assumption of @ssr changed at a time: the draws out of 20 that name exactly the dead
    columns, with the median error in dB.],
  placement: auto,
) <assumptions>

== An open question: the fewest points

The thesis leaves open how best to place the samples, and whether the singular values give the essential
dimension (§6.2). We choose points from a regular grid one at a time, each time for the greatest increase of
$log det(I + T^H T \/ sigma^2)$, as in the placing of sensors @krause. On a sphere about an antenna of $8 lambda times 1.2 lambda$,
#number("fewest_points", "rod.fewest") of #number("fewest_points", "rod.regular") points give the far field to #db("fewest_points", "rod.noisy"). Half the
count of significant singular values is #number("fewest_points", "rod.singular"), and theorem 2 asks for
#number("fewest_points", "rod.essential"): it bounds the sphere, and the singular values follow the shape.
Bucci's non-redundant rings @nonredundant, with their oversampling chosen from the true error, need #number("fewest_points", "rod.bucci.points") points for the same accuracy. Around a ball they
do better than our choice, with #number("fewest_points", "ball.bucci.points") points against #number("fewest_points", "ball.ours.points").

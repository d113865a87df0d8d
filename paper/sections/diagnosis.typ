#import "../reports.typ": *

= Array diagnosis <diagnosis>

== A radar from magnitudes

The thesis models an array as uncoupled point dipoles (§4.4). In a real one, a column that is not fed still
carries the current that its neighbours induce. We therefore solve for the feed voltages $v$, with
$ y = T (Z + Z_f)^(-1) v, $
where $Z$ holds the induced-EMF impedances of sinusoidal dipoles and their images, and $Z_f$ those of the
feeds @gupta. The search of @phaseless finds a start. The estimator of the currents (@bars) then refines the feeds together
with each arc's gain and the noise, part of which follows the steepness of the pattern. It corrects an arc's pose and the slope of the detector where the scans show them. Its
curvature and its draws give each feed a standard deviation, and a column is blamed only when it is several
deviations from nominal.

@coupling tests the model on the radar as computed by nec2c, with feed drift and detector noise (see also @radar). With
coupling, exactly the dead columns are named, and they stand far below every other. Without it, a dead
column reads as high as #db("measured", "columns-8-17.uncoupled.dead") and a healthy one as low as
#db("measured", "columns-8-17.uncoupled.fed"), so that no threshold can be relied on. The verdict is then
`doubtful`, and no column is blamed.

#figure(
  results(report-rows("measured", "Called dead"), labels: 3),
  caption: [Diagnosis of the full-wave radars from magnitudes on two arcs. Levels are in dB against nominal.],
  placement: auto,
) <coupling>

To test the estimator, we simulate #stated("diagnosis", "(\d+) simulated radars") radars with the coupled
model, each with up to #stated("diagnosis", "none to (\d+) dead") dead columns anywhere, edges included.
Exactly the right set is named in #percent("diagnosis", "right") of them. The level of a fed column errs
by #percent("diagnosis", "error") of nominal, RMS, against a stated #percent("diagnosis", "stated") and a
Cramér-Rao bound of #percent("diagnosis", "bound") for the ripple alone (@radar). The stated deviations
also allow for an error of the model, which these trials lack: one deviation covers #percent("diagnosis", "covered.level.1") of the errors in
level and #percent("diagnosis", "covered.phase.1") of those in phase.

The readings can come straight from the radar's interrogation pulses, through the matched filter of
§5.4. In simulation that receiver mistakes #number("receiver", "monte_carlo") levels in a thousand,
where (5-5) predicts #number("receiver", "trimmed_error") for the samples that it uses.

#figure(
  plots("measured/radar.svg", "diagnosis/deviations.svg"),
  caption: [Left: the feeds of the full-wave radar with columns 8 and 17 dead, as found with coupling and without. Right: the real and the stated error of each column's
    level over the random faults, with the Cramér-Rao bound.],
) <radar>

== A learnt element

Most elements are not thin wires. Given a scan of a known-good unit, we need only the grid and the size of an element. The element is learnt
as magnetic dipoles over its square, the same for all. The elements' currents follow from the feeds as
$ (I - sum_n gamma_n K_n)^(-1) v, $
where each $K_n$ joins one kind of near neighbour and the factors $gamma_n$ are learnt too. The deviation of a feed then includes the noise of the
reference, the doubt in $gamma_n$, and the smooth part of the misfit.

@patches tries this on 4 × 4 patches computed with openEMS @openems, of which two are dead, one is weak and one is turned in phase. The known-good
unit gives the feeds to #db("measured", "patches.reference.db") and #number("measured", "patches.reference.deg")°. The scan of a lone
patch, which lacks the coupling, does about as well as point dipoles. This is our only faulty patch array, and the method was developed on it.

#figure(
  results(
    (("What is known", "Error of level (dB)", "Error of phase (°)", "Highest dead (dB)"),)
      + keyed(
        "measured",
        (
          "patches.dipoles": "Point dipoles over a ground plane",
          "patches.element": "The scan of one patch",
          "patches.reference": "The known-good unit",
          "patches.magnitudes": "The same; faulty unit from magnitudes",
          "patches.all_magnitudes": "The same; both units from magnitudes",
        ),
        ("db", "deg", "dead"),
      ),
  ),
  caption: [The feeds of the patch array: RMS errors over those that are fed, and the level of the dead against nominal. Rows with phase use one plane, and rows from
    magnitudes two, so the table does not rank magnitudes against phase.],
  placement: auto,
) <patches>

We also draw #stated("diagnosis", "(\d+) arrays of") arrays of coupled wires with flaws that the solver is not told of: wires that stand askew, and posts that scatter. From a known-good unit, the diagnosis
names exactly the dead elements in #number("diagnosis", "reference.right") of them. Two deviations cover #percent("diagnosis", "reference.level.held") of the errors in level and
#percent("diagnosis", "reference.phase.held") of those in phase. From magnitudes the figures are #number("diagnosis", "magnitudes.right") arrays,
#percent("diagnosis", "magnitudes.level.held") and #percent("diagnosis", "magnitudes.phase.held").

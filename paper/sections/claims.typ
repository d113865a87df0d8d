#import "../reports.typ": *

= What holds, and what does not <claims>

Each claim of the thesis has a program that gathers numerical evidence, on random instances where the
claim is general. Errors are set against limits that follow from the arithmetic or the theory.
Controls break a hypothesis on purpose, to show that the test can fail. A claim is taken under the premises that the thesis states. If a case within them breaks it, it is conditional where a
further condition that can be checked beforehand rules that case out, and refuted where none does. @verdicts lists the outcome.
Such evidence is no proof of a claim that holds, but one counterexample settles a claim that does not.

#let short = ("holds": "holds", "holds under stated conditions": "conditional", "refuted": "refuted")
#figure(
  results(
    (("Claim", "In the thesis", "Verdict", "Cases"),)
      + claims.map(row => (row.at(0).replace("_", " ").replace("/", ": "), row.at(1), short.at(row.at(2)), row.at(4))),
    labels: 3,
    gap: 2.2pt,
  ),
  caption: [The verdict on each claim, and the number of cases examined. The repository's report gives
    the setting of each test, and all its measurements.],
  placement: auto,
) <verdicts>

== What holds

The sampling theorems hold for vector fields, on planes and spheres. The count $D$ of theorem 2 is of
points, each with two components, and $2D$ covers the significant singular values. The equivalence principle and the completeness of surface dipoles hold. So does the account of
ambiguity. The far field of a line of sources is a
polynomial, and mirroring any of its zeros in the unit circle keeps both the modulus and the support:
$n$ distinct zeros off the circle, none the mirror of another, give $2^n$ sources @ambiguities. On a plane, only
whole irreducible factors can be mirrored @hayes. Two points on which the thesis disputes earlier work also hold: more than
two of these sources have finite support (§3.3.1.3), and on one sphere the conjugate field
is that of valid outgoing waves (§3.3.1.4).

Several claims need a condition. The angular step of theorem 3 is valid on spheres and circles about
the sources, but not on planes, where the filter derived from it removes signal. Modes and currents map
to each other, but not by (2-64): magnetic currents on a sphere excite TM waves too. The duality (3-31)
between electric and magnetic currents on a plane is exact on the axis only. The curvature (3-96) used
by MOCA lacks its Hermitian half. The matrix of the normal equations is sparse for a line of dipoles, and not for a surface.

== Counterexamples

*Moduli of the sources and of their far field* (corollaries 1 and 2). The sequences
$ (1, 2j, 1, 3, 6j, 3) quad "and" quad (1, -2j, 1, 3, -6j, 3) $
have equal moduli term by term, and transforms of equal modulus. They are neither equal up to a phase
nor conjugate reversals. The first is $(1 + 2 j z + z^2)(1 + 3 z^3)$, and conjugating the symmetric
first factor leaves its modulus on the unit circle unchanged. Outer products with any row give pairs
on a plane. Beinert and Plonka show that such exceptions exist in one dimension, and that almost all sequences are
determined @beinert.

*Magnitudes on two surfaces* (corollary 3). Take two turnstiles $hat(x) + j hat(y)$ at $z = 0.2 lambda$ and
$-0.15 lambda$, fed with 1 and $0.6 j$. Their $abs(E_theta)$ and $abs(E_phi)$ change shape from one sphere
to the next, as the proof requires, and do not depend on $phi$. So their mirror image, the same pair
with $hat(x) - j hat(y)$, has the same magnitudes on every sphere. Yet the two fields vary as
$e^(plus.minus j phi)$, and are orthogonal. The same pair refutes
corollary 4, on the magnitudes of $bold(E)$ and $bold(H)$ over one surface, and the remark of §6.2 on two probes.
A dipole and a loop on one axis give a whole continuum: one has only $E_theta$ and the other only $E_phi$, so any phase between
them leaves the same magnitudes on every sphere.

These sources are special. The corollaries held for every small random source that we drew, 16 of each kind: the
Jacobian of the intensities had rank $2N - 1$, the source was recovered, and with noise its error kept within the first-order bound. That is evidence, and no proof. But
symmetric and circularly polarised antennas are what engineers build, so a solver has to look for twins.

*Convergence of successive projections* (§3.3.2.2). The vectors of a given modulus are not a convex
set, so the theorem of global convergence does not apply, as is well known in optics @bauschke. The thesis's alternation between two surfaces
ends in a cycle far from the solution on twelve dipoles fed with $e^(3 j n^2)$.
@recovery measures how often it fails on full-wave antennas.

== A limit on planes

This result is ours, and is not counted among the claims. Corollary 3 speaks of closed surfaces, and the thesis applies it on planes to one polarisation at a
time. It cannot do more there. $E_x$ comes
from $M_y$ alone and $E_y$ from $M_x$ alone. Turning $M_x$ by a constant phase therefore changes neither
magnitude on any plane, while it changes the polarisation of the far field. A third reading, with the
probe at 45°, ties the two.

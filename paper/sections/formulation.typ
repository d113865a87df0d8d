#import "../reports.typ": *

= Formulation

== The forward model

We use peak phasors with the time factor $e^(j omega t)$, the wavenumber $k$ and the impedance of free
space $eta$. By the equivalence principle, the field outside a closed surface is that of tangential
electric and magnetic currents on it; in front of a plane, magnetic currents alone suffice. The
thesis samples these currents as point dipoles (§2.4). Moments $bold(J)$ and $bold(M)$ at
$bold(r)'$ give, with $bold(R) = bold(r) - bold(r)'$,
$ bold(E)(bold(r)) = G_1 bold(J) + G_2 bold(R) (bold(R) dot bold(J)) + G_3 bold(R) times bold(M), $
$ G_1 = c (k^2 R^2 - j k R - 1) / R^3, quad
  G_2 = c (3 + 3 j k R - k^2 R^2) / R^5, quad
  G_3 = (1 + j k R) / (4 pi R^3) e^(-j k R), $
where $c = -j eta e^(-j k R) slash (4 pi k)$. Stacking the $N$ moments in $x$ and the readings in
$y$ gives a linear model $y = T x$. A reading may be any component at any point or far direction, so
planes, cylinders, spheres, arcs and scattered points are all the same problem. An open scan determines the far field only in its
_valid angle_, the directions in which it covers the whole antenna.

== How many dipoles, and how many samples

Away from its sources a field is nearly band-limited. Keeping spatial frequencies up to $chi k$, for
an excess bandwidth $chi >= 1$, calls for a step of $lambda slash 2 chi$. Sources within a radius $a$
are enclosed in a sphere larger by $delta$, on which the evanescent waves have fallen to $epsilon$.
The thesis counts
$ D = 16 pi (((a + delta) chi) / lambda)^2, quad chi^2 = 1 + ((ln epsilon) / (k delta))^2 $ <dimension>
independent points there, and reads the best $delta$ from a chart. The minimum has the closed form
$delta^3 = a (ln epsilon slash k)^2$. For the thesis's circular aperture, @dimension gives
#number("sampling", "dimension") points of two components each, and the radiation operator has
#number("sampling", "singular_values") singular values above the same $epsilon$.

== Inversion with phase

The thesis fits complex readings by weighted least squares (§3.2.1). The fitted field is unique; the currents are so
only where $T$ has full column rank. The library has the thesis's direct, iterative, Fourier and modal solvers. Its default
takes the currents and the noise to be Gaussian, and minimises
$ norm(W^(1 slash 2) (T x - y))^2 + mu^2 norm(Lambda^(-1 slash 2) x)^2 $ <estimate>
by conjugate gradients @lsqr, which need no stored matrix, with $mu$ from generalised cross-validation. The diagonal prior $Lambda$ is learnt in a few rounds from the blurred power of the
currents, so that a wide source shrinks to the antenna. The weights $W$ invert the variance of the noise, which has a fixed part and one that grows with
the signal; both are learnt from the misfit. Outliers are left out, and each further scan has a complex gain.

== Inversion without phase <phaseless>

With magnitudes $b = abs(y)$ alone, the field must lie both in the range of $T$ and in the set of
vectors of modulus $b$. Let $P$ project on the first, and let $Q$ restore the measured modulus and
keep the phase. The thesis proposes two methods (§3.3.2.2). Successive projections, MPS, apply $Q$
and $P$ on each surface in turn and confine the currents to their support; without the support this is
what the thesis calls Anderson's method, a descendant of Gerchberg and Saxton's @gerchberg. The other, MOCA, minimises
$norm(abs(T x)^2 - b^2)^2$ by Levenberg-Marquardt steps. Both are local.

Our default, `auto`, stacks all surfaces in one operator and restricts $P$ to its strong singular
vectors, as a small space has few false minima. It starts from beams, random fields and a spectral
estimate @candes, and from each runs Luke's relaxed averaged alternating reflections (RAAR) @luke,
$ y <- beta (y + P (2 Q y - y) - Q y) + (1 - beta) Q y, $
with $beta$ falling from just under one. The best candidates descend on the amplitude misfit
$norm(abs(T x) - b)^2$. That misfit has a cusp wherever a null crosses a sample, so nulls stick in weak
parts of the field. A second descent, on $sqrt(abs(T x)^2 + d^2) - sqrt(b^2 + d^2)$ with $d$ lowered in steps, frees them.
The search also starts from the conjugate twin and the flipped zeros of its answer. Each distinct minimum is then
fitted with the prior and the weights of @estimate, and the least misfit wins.

A low residual does not prove a right field, so each answer carries a verdict. It is `ok` only if
independent starts confirm it, no different field fits as well, and its stated error (@bars) meets the
accuracy asked for. It is `ambiguous` if a twin is found or the geometry cannot determine
the field, and `doubtful` otherwise.

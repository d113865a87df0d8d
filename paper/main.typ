#import "reports.typ": *

#let title = "Antenna currents and faults from near-field magnitudes: a tested implementation of Díaz Nafría’s inverse methods"
#set document(title: title, author: "The huygens developers", date: none)
#set page(paper: "a4", margin: (x: 2.3cm, y: 2.4cm), numbering: "1")
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
#set par(justify: true)
#set heading(numbering: "1.1")
#set math.equation(numbering: "(1)")
#show figure: set block(spacing: 1.4em)
#show figure.where(kind: image): set figure(placement: auto)
#show heading: set block(above: 1.3em, below: 0.8em)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: set text(size: 9.5pt)

#align(center)[
  #par(justify: false, text(size: 17pt, weight: "bold", title))

  The huygens developers
]

#pad(x: 1.2cm, y: 0.4cm)[
  #set text(size: 10pt)
  *Abstract.* The doctoral thesis of J. M. Díaz Nafría develops a theory of how to recover an
  antenna's currents from samples of its field, with or without phase, and applies it to the
  diagnosis of radars in service. We implement its methods as an open library, `huygens`, and test
  its claims numerically. Of #claims.len() claims, #verdicts("holds") hold,
  #verdicts("holds under stated conditions") hold under further conditions, and
  #verdicts("refuted") are refuted: its uniqueness corollaries fail for special sources,
  and its iterations can stall. On a benchmark of mostly full-wave antennas, our search by relaxed reflections from many starts comes within 3~dB of
  the estimate started at the truth on #percent("benchmark", "all.solved") of the problems that their magnitudes determine. Within a few seconds it does so on
  #percent("benchmark", "magnitudes.auto.solved"), plain reflections on #percent("benchmark", "magnitudes.raar.solved"), and the
  thesis's successive projections on #percent("benchmark", "magnitudes.mps.solved"). On two measured
  horns, magnitudes on two planes predict the field #db("measured_phase", "pairs.loss") less accurately than the
  same planes with phase, in the median. We add error bars and corrections of the range. With phase, the 95~% band holds in
  #percent("error_bars", "all.held") of the valid directions on random antennas, and in #percent("range_errors", "all.held") when the range
  has faults. With mutual coupling, computed or learnt from a known-good unit, the library names the dead elements of simulated arrays. The random
  trials are from a seed on which nothing was tuned; the measured and full-wave data were also used in development.
]

#include "sections/introduction.typ"
#include "sections/formulation.typ"
#include "sections/claims.typ"
#include "sections/experiments.typ"
#include "sections/phase_recovery.typ"
#include "sections/error_bars.typ"
#include "sections/diagnosis.typ"
#include "sections/speed.typ"
#include "sections/limits.typ"

#show bibliography: set text(size: 9pt)
#show bibliography: set par(justify: false, spacing: 0.75em, leading: 0.5em)
#bibliography("references.yml", title: "References", style: "ieee")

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
  diagnosis of radars in service. We implement it as an open library, `huygens`, and test each of
  its claims numerically. Of #claims.len() claims, #verdicts("holds") hold,
  #verdicts("holds under stated conditions") hold under further conditions, and
  #verdicts("refuted") are refuted. Its uniqueness corollaries fail on explicit counterexamples,
  and its iterations can stall. A search by relaxed reflections from many starts succeeds on
  #percent("phase_recovery", "auto.success") of random problems, against
  #percent("phase_recovery", "mps.success") for the thesis's successive projections. From measured
  magnitudes on two planes it predicts the complex field of two lens horns to
  #db("measured", "X.two") and #db("measured", "Ku.two"). With a model of mutual coupling, it names
  exactly the dead columns of a simulated radar in #percent("diagnosis", "right") of trials.
]

#include "sections/introduction.typ"
#include "sections/formulation.typ"
#include "sections/claims.typ"
#include "sections/experiments.typ"
#include "sections/phase_recovery.typ"
#include "sections/diagnosis.typ"
#include "sections/speed.typ"
#include "sections/limits.typ"

#bibliography("references.yml", title: "References", style: "ieee")

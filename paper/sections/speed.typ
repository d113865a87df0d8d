#import "../reports.typ": *

= Speed

Every iterative solver spends its time applying $T$ and its adjoint. A planner chooses among five ways to do so, from the
geometry and the number of applications expected: a dense matrix; a direct sum in SIMD instructions, which stores nothing;
an exact convolution by FFT between parallel grids; spherical waves between rings; and, for large problems of any shape,
the multilevel fast multipole method @coifman @song.

#let benchmarks = json("/reports/benchmarks/results.json")

// A positive number to a count of significant digits, with its trailing zeros.
#let significant(value, digits) = {
  let places = calc.max(0, digits - 1 - calc.floor(calc.log(value)))
  let (whole, ..rest) = str(calc.round(value, digits: places)).split(".")
  let fraction = rest.at(0, default: "")
  if places == 0 { whole } else { whole + "." + fraction + "0" * (places - fraction.len()) }
}

@speed compares them, and whole solvers, with other ways to do the same work. A script checks that the answers agree, times the two in turns, and divides
the medians. We wrote the scripts around the other libraries, so better ones may exist. The machine is shared, and its
load can move a ratio by up to a half. Against the multilevel method, our direct sum is timed on a sample of the points and scaled. The rows on phase recovery and diagnosis time the search of version 0.2.0.

#[
  #show figure: set block(breakable: true)
  #show figure.caption: set block(sticky: true)
  #figure(
    results(
      (("Work", "Against", "Ours (ms)", "Ratio"),)
        + benchmarks.rows.map(row => (
          row.work.replace(" x ", " × "),
          row.against,
          significant(1000 * row.seconds, 2),
          significant(row.ratio, if row.ratio < 1 { 2 } else { 3 }),
        )),
      labels: 2,
      gap: 2.2pt,
    ),
    caption: [Measured speed. The ratio is the other's time over ours, so above one we are faster. We use two threads unless a row says
      otherwise. Hardware: #benchmarks.hardware.trim(".", at: end).],
  ) <speed>
]

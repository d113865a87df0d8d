// Reads results from reports/. A missing number, row or figure stops the build.

#let lines(file) = read("/reports/" + file).split("\n").map(str.trim)

// A number of a report's snapshot, as text.
#let number(report, key) = {
  let line = lines(report + "/numbers.snap").find(line => line.starts-with(key + " = "))
  assert(line != none, message: report + " has no number " + key)
  line.split(" = ").last().replace("-", "−")
}

#let db(report, key) = [#number(report, key)~dB]
#let percent(report, key) = [#number(report, key)~%]

// A median, with its 10th and 90th percentiles.
#let spread(report, key) = (
  number(report, key) + " (" + number(report, key + ".low") + " to " + number(report, key + ".high") + ")"
)

// A row for each name: the name, and the numbers `key.column` of its key.
#let keyed(report, names, columns) = (
  names.pairs().map(((key, name)) => (name,) + columns.map(column => number(report, key + "." + column)))
)

// The part of a report's prose that the one group of a pattern matches.
#let stated(report, pattern) = read("/reports/" + report + "/README.md").match(regex(pattern)).captures.first()

// The rows of the Markdown table whose header holds `column`, header first.
#let rows(file, column) = {
  let cells(line) = line.trim("|").split("|").map(str.trim)
  let all = lines(file)
  let rest = all.slice(all.position(line => line.starts-with("|") and column in cells(line)))
  let length = (rest + ("",)).position(line => not line.starts-with("|"))
  rest.slice(0, length).filter(line => not line.starts-with("|---")).map(cells)
}

#let report-rows(report, column) = rows(report + "/README.md", column)

// A report's figure. Its panels are drawn for half the width of the text.
#let plot(file, width: 100%) = image("/reports/" + file, width: width)
#let plots(left, right) = grid(columns: 2, plot(left), plot(right))

// A table of rows, header first, whose first `labels` columns are words. Backticks mark code.
#let results(rows, labels: 1, gap: 2.6pt) = {
  let code(cell) = if type(cell) != str { cell } else {
    cell.split("`").enumerate().map(((i, part)) => if calc.odd(i) { raw(part) } else { part }).join()
  }
  set text(size: 9pt)
  set par(justify: false)
  table(
    columns: rows.first().len(),
    align: (column, _) => if column < labels { left } else { right },
    stroke: none,
    inset: (x: 5pt, y: gap),
    table.hline(stroke: 0.8pt),
    table.header(..rows.first().map(cell => strong(code(cell)))),
    table.hline(stroke: 0.4pt),
    ..rows.slice(1).flatten().map(code),
    table.hline(stroke: 0.8pt),
  )
}

#let claims = rows("theorems/verdicts.snap", "Verdict").slice(1)
#let verdicts(verdict) = claims.filter(row => row.at(2) == verdict).len()

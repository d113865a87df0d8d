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

// Chosen columns of some rows.
#let pick(rows, ..columns) = rows.map(row => columns.pos().map(column => row.at(column)))

#let plot(file) = image("/reports/" + file, width: 100%)

// Two charts side by side. Their type is enlarged to stay legible at half the width.
#let plots(left, right) = {
  let enlarge(found) = "font-size=\"" + str(1.2 * float(found.captures.first())) + "\""
  let chart(file) = read("/reports/" + file).replace(regex("font-size=\"([0-9.]+)\""), enlarge)
  grid(columns: 2, gutter: 6pt, ..(left, right).map(file => image(bytes(chart(file)), width: 100%)))
}

// A table of rows, header first, whose first `labels` columns are words. Backticks mark code.
#let results(rows, labels: 1) = {
  let code(cell) = cell.split("`").enumerate().map(((i, part)) => if calc.odd(i) { raw(part) } else { part }).join()
  set text(size: 9pt)
  set par(justify: false)
  table(
    columns: rows.first().len(),
    align: (column, _) => if column < labels { left } else { right },
    stroke: none,
    inset: (x: 5pt, y: 2.6pt),
    table.hline(stroke: 0.8pt),
    table.header(..rows.first().map(cell => strong(code(cell)))),
    table.hline(stroke: 0.4pt),
    ..rows.slice(1).flatten().map(code),
    table.hline(stroke: 0.8pt),
  )
}

#let claims = rows("theorems/verdicts.snap", "Verdict").slice(1)
#let verdicts(verdict) = claims.filter(row => row.at(2) == verdict).len()

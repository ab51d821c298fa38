// The body of KnotTable's script. Rows are reused, so that the focus stays where it is.
const {knots, message} = data.shown
alert.textContent = message
while (rows.children.length > knots.length) rows.lastChild.remove()

for (let row = rows.children.length; row < knots.length; row++) {
  const send = (entry) => { data.entry = {row, ...entry, at: Date.now()} }
  const add = (cell, tag, label, properties) => {
    const node = cell.appendChild(Object.assign(document.createElement(tag), properties))
    node.title = `${label} ${row + 1}`
    node.setAttribute("aria-label", node.title)
  }
  const line = rows.insertRow()
  for (const [column, name] of ["Time", "Level"].entries()) {
    const onchange = (event) => send({column, text: event.target.value})
    add(line.insertCell(), "input", `${name} of knot`, {type: "text", disabled: !row && !column, onchange})
  }
  const cell = line.insertCell()
  add(cell, "button", "Add a knot after knot", {textContent: "+", onclick: () => send({add: true})})
  add(cell, "button", "Delete knot", {textContent: "×", disabled: !row, onclick: () => send({})})
}

for (const [row, knot] of knots.entries()) {
  for (const [column, input] of rows.children[row].querySelectorAll("input").entries()) {
    const typing = input.matches(":focus") && input.dataset.known == knot[column]
    if (!typing) input.value = knot[column]
    input.dataset.known = knot[column]
  }
}

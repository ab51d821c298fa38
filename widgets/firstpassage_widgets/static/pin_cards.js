// Cards are kept and refilled, so that a button keeps the focus while a slider moves.
const wanted = data.shown.cards
const focused = cards.matches(":focus-within")
while (cards.children.length > wanted.length) cards.lastChild.remove()
while (cards.children.length < wanted.length) {
  const index = cards.children.length, card = document.createElement("div")
  card.setAttribute("role", "listitem")
  card.innerHTML = `<span class="key"><b></b><svg viewBox="0 0 22 4" aria-hidden="true"><path d="M0 2H22"/></svg></span>
    <span class="differs"></span><span class="numbers hint"></span>
    <span class="actions"><button type="button" name="back">Go back</button><button type="button" name="remove">×</button></span>`
  for (const button of card.querySelectorAll("button")) {
    button.onclick = () => { data.entry = {action: button.name, index, at: Date.now()} }
  }
  cards.append(card)
}
wanted.forEach((pin, index) => {
  const part = (selector) => cards.children[index].querySelector(selector)
  const write = (selector, words) => { if (part(selector).textContent != words) part(selector).textContent = words }
  write("b", pin.letter)
  write(".differs", pin.differs)
  write(".numbers", pin.numbers)
  part("path").setAttribute("stroke", pin.colour)
  part("path").setAttribute("stroke-dasharray", pin.dashes)
  part("[name=back]").setAttribute("aria-label", "Go back to pin " + pin.letter)
  part("[name=back]").setAttribute("aria-disabled", pin.current)
  part("[name=remove]").setAttribute("aria-label", "Remove pin " + pin.letter)
})
if (focused && !cards.matches(":focus-within")) cards.lastChild?.querySelector("[name=remove]").focus()

const power = (n) => "10" + [...String(n)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")
const written = (x, digits, scientific = Math.abs(x) < 1e-4 || Math.abs(x) >= 1e6) => {
  if (!x || !isFinite(x)) return String(x).replace("Infinity", "∞")
  const [lead, n] = x.toExponential(digits - 1).split("e").map(Number)
  // toLocaleString is slow, and each tick is written several times a repaint.
  const plain = () => String(Number(x.toPrecision(digits))).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","))
  return (scientific ? `${lead}×${power(n)}`.replace(/^(-?)1×/, "$1") : plain()).replace("-", "−")
}
const tickLabel = (tick, ticks) => {
  const sizes = ticks.map(Math.abs), most = Math.max(...sizes)
  if (ticks.length > 1 && sizes.every((x) => Math.abs(Math.log10(x) - Math.round(Math.log10(x))) < 1e-9))
    return tick == 1 ? "1" : written(tick, 1, most > 100 || Math.min(...sizes) < 0.01)
  return written(Math.abs(tick) < 1e-12 * most ? 0 : tick, 12, most < 1e-3 || most >= 1e5)
}

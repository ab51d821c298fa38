"""What each plot of the Fractional PDE view is, in HTML."""

_T = "<var>T</var>(<var>t</var>)"
EXPLANATIONS = {
    "clock": f"{_T} is the time at which the subordinator passes the level <var>t</var>. One jump "
    "passes a whole stretch of levels at once, and over that stretch the clock stands still: a "
    "trap, drawn thick. Each path is exact at 401 times, which straight lines join. These paths "
    "and the displacement are always drawn by the direct method.",
    "displacement": "The mean square of the Brownian particle’s position, which equals "
    f"E {_T}. The dots average sampled particles, and their 95% intervals are often too short "
    "to see. The curve comes from a Laplace transform. The range of <var>t</var> is set by the "
    "clock, to show where the slope turns; a slope under 1 is subdiffusion.",
    "particle": "A Brownian motion <var>B</var> from 0, run on the clock of the same colour, so it "
    "rests in each trap. The equation’s motion is the geometric one, <var>X</var>(<var>s</var>) = "
    "<var>x</var> exp(<var>B</var>(<var>s</var>) − <var>s</var>/2), which rests at the same times.",
    "surface": f"The solution is <var>u</var>(<var>t</var>, <var>x</var>) = E <var>X</var>({_T})². "
    "Here <var>X</var> is a geometric Brownian motion from <var>x</var>, and <var>T</var> is the "
    "clock above. Brighter is larger.",
    "in t": "The solution at <var>x</var> = 1, which is E exp(<var>T</var>). The dashed curve "
    "comes from its Laplace transform, with no sampling. The band is often too thin to see.",
    "in x": "The solution at the last time. It stays a multiple of <var>x</var>², and all the "
    "points share their paths, so they err together.",
    "bias": "A random walk of mesh <var>h</var> sees the passage only at its next step, so "
    "<var>T</var> is about <var>h</var>/2 too late. More paths do not remove that bias.",
    "cost": "The time taken on this machine to reach a relative error <var>ε</var>. The exact "
    "sampler needs <var>ε</var>⁻² paths. The walk needs as many, each of <var>ε</var>⁻¹ steps. "
    "The dashed lines have those slopes.",
}

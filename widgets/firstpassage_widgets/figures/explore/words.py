"""What each of Explore's plots is."""

_LINES = (
    " Bars or dots are the sample, the black line is the exact law, and dashed lines are pins."
    " Open the plot large for its density, CDF or tail."
)
_ATOM = (
    " Creeping makes it exactly 0. That atom stands apart in orange, with an arrowhead if it is too"
    " tall for the axis."
)
EXPLANATIONS = {
    "joint": "Each mark is one passage: when it came, and how high the path stood just before."
    " Blue triangles jumped over the boundary from there. Orange dots crept, so they lie on the"
    " boundary and trace it out.",
    "creep": "Of the paths that cross at about this time, the share that creep: they meet the"
    " boundary with no jump. That needs a boundary that comes down, or a drift that is faster than"
    " the boundary rises. So without a drift it is 0 wherever the boundary is flat or rising. Dots"
    " are the sample, with 95% intervals, and the black line is exact.",
    "time": "<var>τ</var> is the first time that the path is above the boundary. Orange is the part"
    " that creeps. A step down catches many paths at one instant, which is drawn as a stem. With"
    " added jumps alone, so are the paths that creep before their first jump." + _LINES,
    "undershoot": "How high the path stood just before the jump that took it across. Paths that"
    " creep are left out, so the bars add up to the share that jumps. With added jumps alone, a"
    " path that crosses by its first jump may have stood at exactly 0." + _LINES,
    "gap": "How far below the boundary the path was just before it crossed." + _ATOM + _LINES,
    "overshoot": "How far above the boundary the path lands." + _ATOM + _LINES,
}

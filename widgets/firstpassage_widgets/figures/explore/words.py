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
    "creep": "Of the paths that cross at about this time, the share that creep: the boundary"
    " comes down to meet them, and no jump is needed. It is 0 where the boundary is flat, and grows"
    " with its steepness. Dots are the sample, with 95% intervals, and the black line is exact.",
    "time": "<var>τ</var> is the first time that the path is above the boundary. Orange is the part"
    " that creeps. A step in the boundary catches many paths at one instant, which is drawn as a"
    " stem." + _LINES,
    "undershoot": "How high the path stood just before the jump that took it across. Paths that"
    " creep are left out, so the bars add up to the share that jumps." + _LINES,
    "gap": "How far below the boundary the path was just before it crossed." + _ATOM + _LINES,
    "overshoot": "How far above the boundary the path lands." + _ATOM + _LINES,
}

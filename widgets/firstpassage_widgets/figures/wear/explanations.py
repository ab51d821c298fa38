"""What each plot of the view "Your data" is."""

EXPLANATIONS = {
    "paths": "Each grey line joins one unit’s readings. The fan is the fitted model’s: at any "
    "level, 90% of new units arrive within it, and half by the blue line. A unit fails when it "
    "first reaches the orange threshold, which you can drag.",
    "lifetime": "The share of new units that have failed by each age. The 10% life is the age by "
    "which one in ten has. The band is the uncertainty of the fitted parameters, at 95% for each "
    "share by itself. It does not cover the chance that the model is wrong.",
    "residuals": "Each dot is the wear between two readings, on the scale of a standard normal. "
    "If the model is right they scatter evenly about 0, with no drift or funnel. A trend asks for "
    "a power of time. A lone dot far out may be a misreading, and one beyond 8 is drawn at the "
    "edge.",
}

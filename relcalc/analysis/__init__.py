"""Many assessments: the uncertainty budget, sizing, calibration and fleets."""

"""`chardemand placebo`: many sign-flip draws of a stored study, and the bands that they give."""

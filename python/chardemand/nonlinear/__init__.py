"""Fit r = a(firm) + g_current(c(t)) - g_past(c(t-1)) + ε on one window's rows."""

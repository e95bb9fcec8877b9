"""The verdict on each premium and demand, from one cross-section a month."""

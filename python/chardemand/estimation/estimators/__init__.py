"""One module for each entry of `chardemand.estimators`, with a function `fit(window)`."""

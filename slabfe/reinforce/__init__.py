"""From the steel that a floor needs to bars that can be built."""

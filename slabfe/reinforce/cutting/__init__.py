"""From the smeared layers of a model to bars with lengths, bends and laps."""

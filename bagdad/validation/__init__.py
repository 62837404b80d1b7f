"""Rules and detectors become findings and gaps."""

"""How output could have gone otherwise: short functions on series in memory."""

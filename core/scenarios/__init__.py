"""How wind and solar output could have gone otherwise: simulated, resampled, displaced and rescaled series.

Everything here works on whole series in memory. Two sources are cited throughout:

- Jain (2022), "Wind Speed and Curtailment Modelling", for the Weibull process and the model of curtailment.
- Wang and Kimbrough, "Resampling Methods that Generate Time Series Data to Enable Sensitivity and Model Analysis in
  Energy Modeling", for the bootstraps, the displacements and the supply mix.
"""

"""The stochastic setting: finite distributions, their regret, and a search for the worst."""

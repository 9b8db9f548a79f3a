"""Engines that hunt for the worst input sequence. `adversaries.search.attack` runs them."""

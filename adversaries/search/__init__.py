"""Engines that hunt for the worst input sequence. `adversaries.attack` runs them."""

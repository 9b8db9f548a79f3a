"""Writing specs: a first draft, and an update after symbols or labels are renamed."""

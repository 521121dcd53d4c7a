"""Golden scenarios, one folder a methodology."""

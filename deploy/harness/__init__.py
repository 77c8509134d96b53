"""The Compose stack, tested from outside through one trading day."""

"""The HTTP side: health, metrics and the operator's API, a module for each resource."""

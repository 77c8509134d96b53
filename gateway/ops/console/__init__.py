"""The operator's page: static files, served as they are by `gateway.api.console`."""

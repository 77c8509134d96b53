"""Refuse a configuration that leaves a listener open to anyone, or asks for what it cannot check."""

from gateway.config.schema import ClientConfig, Config
from gateway.model.address import is_loopback
from sessions.auth.addresses import admits_everyone


def check_access(config: Config) -> None:
    if not is_loopback(config.http.listen.address.host) and config.http.token is None:
        raise ValueError(f"http.token: needed, because {config.http.listen} is not a loopback address")
    fix = config.fix
    for name, client in config.clients.items():
        if client.drop_copy is not None and not client.efids:
            raise ValueError(f"clients.{name}.efids: a drop copy needs the EFIDs whose reports it may see")
        if client.certificate_name is not None and (fix.tls is None or fix.tls.client_ca is None):
            raise ValueError(f"clients.{name}.certificate_name: needs fix.tls.client_ca to check it by")
        if not is_loopback(fix.listen.address.host) and not _has_credential(client):
            raise ValueError(
                f"clients.{name}: needs a password, a certificate_name or addresses that leave someone out,"
                f" because {fix.listen} is not a loopback address"
            )


def _has_credential(client: ClientConfig) -> bool:
    if client.password is not None or client.certificate_name is not None:
        return True
    return client.addresses is not None and not admits_everyone(block.network for block in client.addresses)

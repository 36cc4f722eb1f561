"""The one inbox of an issuer or a signer of extensions."""

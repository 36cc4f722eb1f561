"""The institute's desk, each certificate's page, and the page that its QR code opens."""

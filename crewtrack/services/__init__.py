"""What people do, each with its permission check, transaction and audit entry."""

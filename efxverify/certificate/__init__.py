"""Gathers claims and evidence into the versioned format of docs/certificate.md."""

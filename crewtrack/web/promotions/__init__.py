"""Promotions and officiating."""

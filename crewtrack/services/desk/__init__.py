"""The lobby's day: fitness, bookings, absences and other tests."""

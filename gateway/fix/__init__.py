"""Our FIX dialect: its dictionary, messages read into requests, and events written as reports."""

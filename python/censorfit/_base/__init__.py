"""What every layer needs: checks, statuses, tables, progress and optional packages."""

"""What the registers themselves show: crises, seasons and age heaping."""

"""What is asked of the time from 0 to the end of a mission: instant, mean, peak or frequency."""

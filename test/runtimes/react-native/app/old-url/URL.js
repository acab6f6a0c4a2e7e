// Replaced by an older release's file where the test asks for one.

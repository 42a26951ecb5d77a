"""What a study is: runs, measures and scenarios, and what can be said of them without a method."""

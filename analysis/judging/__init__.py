"""What do the pages say of one measure? Picks among the folders before it, and adds the doubts."""

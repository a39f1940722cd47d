"""The adaptive policy chooses the next two occasions well, and values what they leave behind."""

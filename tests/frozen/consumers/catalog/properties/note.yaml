name: Note

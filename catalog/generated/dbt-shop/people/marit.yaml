# Generated, so edits here are lost. What you write in people/marit.yaml wins.
name: Marit Placeholder
email: marit@tonewren.example

name: Internal

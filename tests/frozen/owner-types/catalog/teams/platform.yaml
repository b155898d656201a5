name: Platform

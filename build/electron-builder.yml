appId: org.pitwall.desktop
productName: Pitwall
directories:
  output: release
files:
  - dist/**
  - definitions/**
  # The desktop app has Electron's own Node.
  - '!node_modules/node/**'
# The native modules use Node-API, so one install serves Node and Electron.
npmRebuild: false
linux:
  category: Development

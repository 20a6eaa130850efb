keyrings:
  hooks:
    encoding: hex
    every: 30d
    quietPeriod: 5m
    site: east
  shop: {}
nodes:
  '007': {}
  '<<': {}
  billing:
    publicKey: d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a
    keyring: shop
    role: auditor
    otherKeyrings:
      - hooks
    verifies:
      - orders
  'null': {}
policies:
  hooks:
    mode: off
    schemes:
      - envelope
    keyring: hooks
    forwardEnvelope: true
  nobody:
    mode: enforce
    schemes:
      - rfc9421
    callers: []
    rules: []
  orders:
    mode: enforce
    schemes:
      - rfc9421
      - hmac-headers
    callers:
      - '007'
      - billing
    window: 20s
    bodyLimit: 4096
    exempt:
      - method: GET
        path: /health
        sources:
          - 10.0.0.0/8
      - method: GET
        path: /metrics
    logSuccesses: true
    authorities:
      - orders.example
    upstream: http://orders.example:8080
    upstreamTimeout: 10s
    signedPath: upstream
    allowUnverifiedBody: true
    nonces: server
    requireOwnKey: true
    allowMethodOverride: true
    rules:
      - callers:
          - '*ing'
        roles:
          - auditor
        methods:
          - GET
        paths:
          - /orders/**
joinRules:
  deploy:
    issuer: https://issuer.example
    audience: countersign
    discoveryUrl: https://issuer.example/discovery
    claims:
      /kubernetes.io/namespace:
        - shop
        - till
      sub: system:serviceaccount:shop:billing
    node: billing
    lifetime: 5m
allowlist:
  - '007'
  - billing
  - 'true'

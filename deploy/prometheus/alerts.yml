# Alert rules for the server, scraped as the job "countersign", and for its proxies.
# Every instance reports the whole site's health, so those rules drop the label "instance" and fire once for a site.
groups:
  - name: countersign
    rules:
      - alert: CountersignCannotVerify
        expr: countersign_ready == 0 or up{job="countersign"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: '{{ $labels.instance }} cannot verify requests, or does not answer.'
      - alert: CountersignStalled
        expr: countersign_live == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: '{{ $labels.instance }} needs a restart.'
      - alert: CountersignDatabaseDown
        expr: countersign_database_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: '{{ $labels.instance }} has lost its database.'
      - alert: CountersignUrgentIssue
        expr: max without (instance, severity) (countersign_health_issues{severity="urgent", check!~"instance-not-ready|instance-stalled"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: 'The check {{ $labels.check }} fails. Run countersign status.'
      - alert: CountersignNeedsAttention
        expr: max without (instance, severity) (countersign_health_issues{severity!="urgent", check!~"rotation-blocked|quota-nearly-used"}) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: 'The check {{ $labels.check }} needs attention. Run countersign status.'
      - alert: CountersignRotationBlocked
        expr: max without (instance) (countersign_keyring_rotation_blocked) == 1
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: 'The rotation of {{ $labels.keyring }} has waited for a holder for an hour.'
      - alert: CountersignPeerLag
        expr: max without (instance) (countersign_peer_lag_seconds) > 300
        labels: {severity: warning}
        annotations:
          summary: 'Changes, revocations included, have not reached site {{ $labels.peer }} for over 5 minutes.'
      - alert: CountersignQuotaNearlyUsed
        expr: countersign_nonce_quota_used_ratio >= 0.8
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: 'A caller at {{ $labels.instance }} is near its quota of nonces.'
      - alert: CountersignManyRefusals
        expr: |
          sum without (instance, outcome) (rate(countersign_requests_total{outcome="refused"}[5m]))
            / sum without (instance, outcome) (rate(countersign_requests_total[5m])) > 0.1
          and sum without (instance, outcome) (rate(countersign_requests_total{outcome="accepted"}[1h])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: 'Policy {{ $labels.policy }} refuses over a tenth of its requests.'
      - alert: CountersignSlowVerification
        expr: histogram_quantile(0.99, rate(countersign_verification_duration_seconds_bucket[5m])) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: 'At {{ $labels.instance }}, one verification in a hundred takes over 100 ms.'
  - name: countersign-proxy
    rules:
      - alert: CountersignProxyNotReady
        expr: countersign_proxy_ready == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: 'The proxy {{ $labels.instance }} cannot serve.'
      - alert: CountersignProxyCutOff
        expr: countersign_proxy_trust_age_seconds > 120
        labels: {severity: warning}
        annotations:
          summary: 'The proxy {{ $labels.instance }} has not reached the server for over 2 minutes.'

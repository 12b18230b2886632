# Prometheus alert rules for a fleet of batterytops, scraped by a job named "batterytop".
groups:
  - name: batterytop
    rules:
      - alert: BatterytopNotScraped
        expr: up{job="batterytop"} == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped, so its batteries are not watched from here"

      # With no target there is no `up` either, and every other rule would stay quiet.
      - alert: BatterytopNoTargets
        expr: absent(up{job="batterytop"})
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Prometheus has no target in the job batterytop

      - alert: BatterytopNoContact
        expr: batterytop_device_up == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} has no contact with {{ $labels.device }}"

      # A pulled cable is one alert, not one more for each string.
      - alert: BatterytopStringNoContact
        expr: batterytop_string_fresh == 0 and on (job, instance, device) batterytop_device_up == 1
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} has no contact with string {{ $labels.string }} of {{ $labels.site }}"

      # Both, since a string may be on no UPS, and a UPS may report no strings.
      - alert: BatterytopOnBattery
        expr: >-
          max without (ups, string, device, state) (
            batterytop_ups_state{state="discharging"} or batterytop_string_state{state="discharging"}
          ) == 1
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.site }} at {{ $labels.instance }} is on battery"

      # The wait leaves time for someone on site to acknowledge.
      - alert: BatterytopCriticalAlarm
        expr: batterytop_alarms_unacknowledged{severity="critical"} > 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.device }} at {{ $labels.instance }} has unacknowledged critical alarms: {{ $value }}"

```yaml
parameters: {a: 1}
residual: a
```

#!/usr/bin/env node
// Usage: sign.mjs NODE SECRET_FILE METHOD URL [BODY_FILE]
import { createHash, createHmac, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';

/** The rfc9421 headers for one request, signed with a shared secret. */
function sign(node, secret, method, url, body = '') {
  const digest = createHash('sha256').update(body).digest('base64');
  const headers = body.length ? { 'content-digest': `sha-256=:${digest}:` } : {};
  const covered = { '@method': method, '@target-uri': url, ...headers };
  const names = Object.keys(covered).map((name) => `"${name}"`).join(' ');
  const params = `(${names});created=${Math.floor(Date.now() / 1000)};keyid="${node}";nonce="${randomUUID()}"`;
  const base = Object.entries({ ...covered, '@signature-params': params })
    .map(([name, value]) => `"${name}": ${value}`).join('\n');
  const signature = createHmac('sha256', secret).update(base).digest('base64');
  return { ...headers, 'signature-input': `sig=${params}`, signature: `sig=:${signature}:` };
}

const [node, secretFile, method, url, bodyFile] = process.argv.slice(2);
const headers = sign(node, readFileSync(secretFile, 'utf8').trim(), method, url, bodyFile && readFileSync(bodyFile));
for (const [name, value] of Object.entries(headers)) {
  console.log(`${name}: ${value}`);
}

// Answers a proxy's question with Express and hmac-auth-express, on the loopback port that its argument names.
// The middleware keeps no nonces, so it does less work than Countersign.
import express from 'express';
import { HMAC } from 'hmac-auth-express';
import { createInterface } from 'node:readline';

const { value: secret } = await createInterface({ input: process.stdin })[Symbol.asyncIterator]().next();
express()
  .disable('x-powered-by')
  .use(HMAC(secret))
  .use((request, response) => response.set('Countersign-Node', 'node').end())
  .listen(Number(process.argv[2]), '127.0.0.1', () => console.log('ready'));

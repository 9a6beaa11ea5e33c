// A Worker that scores rows one at a time. Its clock stands still during a request, so the caller times it.

import { loadModel, type OutlierModel } from 'mercer';

let [model, rows]: [OutlierModel | undefined, number[][]] = [undefined, []];

export default {
  async fetch(request: Request): Promise<Response> {
    if (request.method === 'GET')
      return Response.json(rows.reduce((sum, row) => sum + (model?.score([row])[0] ?? 0), 0));
    const given = (await request.json()) as { saved: string; rows: number[][] };
    [model, rows] = [loadModel(given.saved, 'outliers'), given.rows];
    return new Response();
  },
};
